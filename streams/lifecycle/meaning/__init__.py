"""From a parsed message to what it means: tags, code tables and a venue's mappings."""
