"""Take what a site needs from the files that its Nav2 already has."""
