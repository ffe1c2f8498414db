"""The static web site. `site` builds its pages, and `calculator` runs in the browser. Both use the modules here."""
