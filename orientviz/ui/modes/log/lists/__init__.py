"""The lists beside the plots: findings, events and channels."""
