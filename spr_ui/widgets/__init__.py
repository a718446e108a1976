"""What pages share: controls, charts on screen, messages and downloads."""
