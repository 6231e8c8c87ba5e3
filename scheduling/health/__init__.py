"""Whether every part of the installation works, for a monitor and for administrators."""
