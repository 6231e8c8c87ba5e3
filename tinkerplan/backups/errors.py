class BackupError(Exception):
    """Nothing was written or changed. The message is for whoever typed the command."""
