"""Synthetic photos of a bedside monitor: large coloured numbers beside traces and alarm limits."""

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

SIZE = 960, 560
GREEN, CYAN, YELLOW, RED, WHITE = (60, 240, 90), (70, 220, 240), (245, 230, 80), (250, 90, 110), (225, 225, 225)


def vitals(seed):
    draw = np.random.default_rng(seed).integers
    high, low = draw(92, 165), draw(48, 90)
    numbers = draw(52, 135), draw(88, 101), draw(9, 32), high, low, (high + 2 * low) // 3
    return dict(
        zip(("heart_rate", "spo2", "resp_rate", "systolic", "diastolic", "mean"), map(str, numbers), strict=True)
    )


def screen(values, seed=0, font=ImageFont.load_default, anchor="ls"):
    """Its numbers are set from the left, or with the `anchor` rs from the right."""
    image = Image.new("RGB", SIZE, (14, 14, 18))
    pen, random = ImageDraw.Draw(image), np.random.default_rng(seed)

    def write(x, y, text, size, colour, side="ls"):
        pen.text((x, y), text, colour, font(size), anchor=side)

    pen.rectangle((10, 8, 950, 38), (70, 74, 88))
    for x, text in ((20, "Bed 7"), (150, "Not admitted"), (400, "Adult"), (800, "Profiles")):
        write(x, 30, text, 18, WHITE)
    for at, text in enumerate(("Silence", "Pause", "Start NBP", "Trends", "Standby", "Setup")):
        pen.rectangle((14 + 156 * at, 505, 156 + 156 * at, 550), (90, 96, 112))
        write(26 + 156 * at, 535, text, 18, WHITE)
    rows = (("HR", "heart_rate", GREEN, 120, 50), ("SpO2", "spo2", CYAN, 100, 90), ("RR", "resp_rate", YELLOW, 30, 8))
    for at, (caption, field, colour, high, low) in enumerate(rows):
        y, xs = 140 + 112 * at, np.arange(20, 640)
        wave = np.sin(xs / random.uniform(9, 16) + random.uniform(0, 6)) ** (9, 2, 1)[at]
        pen.line(list(zip(xs.tolist(), (y - 22 - 38 * wave).tolist(), strict=True)), colour, 2)
        write(655, y - 66, caption, 18, colour)
        write(692, y - 40, str(high), 17, colour, "rs")
        write(692, y - 18, str(low), 17, colour, "rs")
        write(710 if anchor == "ls" else 880, y, values[field], 96, colour, anchor)
    write(24, 410, "NBP", 18, RED)
    write(24, 438, "Sys. 160", 16, RED)
    write(120, 475, f"{values['systolic']}/{values['diastolic']}", 76, RED)
    write(420, 475, f"({values['mean']})", 52, RED)
    return image


def photographed(image, seed, blur=1.1):
    """From a little to one side, with glow, glare and grain."""
    random, (width, height) = np.random.default_rng(seed), image.size
    corners = np.float32([(0, 0), (width, 0), (width, height), (0, height)])
    moved = (corners + 40 + random.uniform(-22, 22, (4, 2))).astype(np.float32)
    warp = cv2.getPerspectiveTransform(corners, moved)
    seen = cv2.warpPerspective(np.float32(image), warp, (width + 80, height + 80), borderValue=(60, 60, 62))
    seen = 0.85 * cv2.GaussianBlur(seen, (0, 0), blur) + 0.25 * cv2.GaussianBlur(seen, (0, 0), 5)
    glare = cv2.resize(random.uniform(5, 55, (2, 3, 1)) * random.uniform(0.8, 1.2, 3), seen.shape[1::-1])
    return Image.fromarray(np.clip(seen + glare + random.normal(0, 3, seen.shape), 0, 255).astype(np.uint8))
