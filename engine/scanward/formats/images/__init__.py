"""Pictures of pages, as scanners, phones and medical devices save them."""
