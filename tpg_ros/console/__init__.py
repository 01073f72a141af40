"""The operator's page and its web server. See docs/console.md."""
