"""Three ways to start a worker. None imports the user's main module, so none needs a `__main__` guard."""
