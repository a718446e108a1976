"""What leaves the library as a file: scenarios, mechanisms and device programs."""
