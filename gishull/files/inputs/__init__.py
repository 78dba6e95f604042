"""From the names that a user gives to opened layers, which `--merge` makes one."""
