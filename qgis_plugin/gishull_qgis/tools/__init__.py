"""The Processing algorithms: their parameters, their help, and one run of each."""
