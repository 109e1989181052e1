"""Model objects to CSV and GeoJSON."""
