"""A log's report: its words, and the documents that its pictures are drawn from."""
