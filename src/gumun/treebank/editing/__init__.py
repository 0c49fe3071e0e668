"""Changes to dependency trees, which conversion and parsing share."""
