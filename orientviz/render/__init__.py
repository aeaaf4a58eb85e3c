"""From a laid-out picture to pixels."""
