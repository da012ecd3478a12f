"""What is remembered: links, and their requests, quotes and hits."""
