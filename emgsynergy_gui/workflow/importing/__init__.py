"""Files and folders become labelled trials."""
