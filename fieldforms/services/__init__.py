"""The service functions behind the office pages: seasons, review, lab samples and accounts."""
