"""A figure or section as a plain value, and its layout for print."""
