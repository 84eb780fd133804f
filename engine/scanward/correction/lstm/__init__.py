"""The character LSTM of D'hondt, Grouin and Grau: its training data, its training and its use."""
