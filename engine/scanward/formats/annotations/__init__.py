"""Labels for training, as other annotation tools keep them."""
