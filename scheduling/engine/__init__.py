"""Problem in, plan out. Imports nothing of Django or of the apps."""
