"""Running the portal: serving, health, logs, backups and translations."""
