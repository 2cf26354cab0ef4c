"""Tells a drawing from a blank."""

from PIL import Image


def is_a_picture(path):
    with Image.open(path) as picture:
        return len(picture.convert("RGB").getcolors(10**6)) > 50
