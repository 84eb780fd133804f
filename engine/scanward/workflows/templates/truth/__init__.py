"""Tables of true values: finding what their rows speak of, and comparing."""
