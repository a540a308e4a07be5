"""The people. They know what is in front of them, and what their screens and texts say."""
