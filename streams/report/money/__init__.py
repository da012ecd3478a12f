"""The report's figures in money: what a trade is worth, how it is grouped, and the totals."""
