"""The judge. It sees the truth, the fate of every report, and command's screen and forms."""
