"""One record for each mathematical function, and the derivatives and values of trees that follow from them."""
