"""From shopping baskets to product graphs, itemsets and rules."""
