"""Gurney: where is every patient, and who says so?"""

from app import moved

moved.install()
