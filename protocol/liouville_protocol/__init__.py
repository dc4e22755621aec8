"""Messages, codec and error codes shared by the kernel and its clients."""
