"""The Explore screen: slices through w, and the walk at w."""
