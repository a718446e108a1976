"""What the sidebar, /data and /groups share for a table that a visitor brings."""
