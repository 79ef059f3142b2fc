"""The jobs, and the process in which the server runs them so that it can kill them."""
