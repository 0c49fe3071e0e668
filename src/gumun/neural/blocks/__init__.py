"""The torch layers and device handling that encoders and heads are built from."""
