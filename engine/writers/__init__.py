"""Plain documents to files. They come before the model, so that its classes can `save`."""
