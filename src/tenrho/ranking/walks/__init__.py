"""Random walks on graphs and hypergraphs, and the rankings that come from them."""
