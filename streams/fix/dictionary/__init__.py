"""Which fields, groups and messages there are: the standard's, and a counterparty's."""
