"""A copy of a study without identities, from which anything that is shared is made."""
