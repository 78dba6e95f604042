"""What a table's cells say of where its rows are."""
