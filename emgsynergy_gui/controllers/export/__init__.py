"""The export dialog’s controller, printing, and saving a copy without identities."""
