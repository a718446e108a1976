"""What the pages of the dashboard share. Nothing here is a public interface."""
