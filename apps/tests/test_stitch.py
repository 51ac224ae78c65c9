"""Panoramas of generated scenes, whose true geometry and colours are known."""
import struct
import zlib
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from commands import PLACES, files_here, stats_of, weft

WIDTH, HEIGHT = 400, 280


@cache
def scene(width=1000, height=400, seed=1):
    """Blotches of all sizes."""
    random = np.random.default_rng(seed)
    total = np.zeros((height, width, 3))
    for grain in (5, 10, 20, 50):
        noise = random.integers(0, 256, (height // grain, width // grain, 3), np.uint8)
        total += np.asarray(Image.fromarray(noise).resize((width, height), Image.BICUBIC))
    return Image.fromarray((total / 4 * 0.9).astype(np.uint8))


def placed(x, y, angle=0.0, tilt=0.0):
    c, s = np.cos(angle), np.sin(angle)
    return np.array([[c, -s, x], [s, c, y], [0, 0, 1]]) @ np.array([[1, 0, 0], [0, 1, 0], [tilt, 0, 1]])


def view(to_scene):
    return scene().transform((WIDTH, HEIGHT), Image.PERSPECTIVE, to_scene.ravel()[:8], Image.BICUBIC)


def scan(**places):
    """Saves a view for each name. Returns their matrices to the scene, by file."""
    for name, to_scene in places.items():
        view(to_scene).save(f"{name}.png", compress_level=1)
    return {f"{name}.png": to_scene for name, to_scene in places.items()}


def pair():
    return scan(a=placed(20, 40), b=placed(220, 60))


def stitch(arguments, output="out.png"):
    return stats_of(f"run stitch {arguments} -o {output}")["result"]


def worst_miss(result, truth):
    """In the scene's pixels, over the corners of all photos, if the first is taken to be right."""
    found = {name: np.array(matrix) for name, matrix in result["homographies"].items()}
    assert found.keys() == truth.keys()
    first = min(truth)
    misses = []
    for name, to_scene in truth.items():
        width, height = sorted(Image.open(name).size, reverse=True)
        corners = np.array([[0, width, 0, width], [0, 0, height, height], [1, 1, 1, 1]])
        ours, true = truth[first] @ np.linalg.inv(found[first]) @ found[name] @ corners, to_scene @ corners
        misses.append(np.abs(ours[:2] / ours[2] - true[:2] / true[2]).max())
    return max(misses)


def beside_scene(result, truth):
    """The panorama's colours, the scene's at the same pixels, and which of those it covers."""
    panorama = Image.open("out.png")
    to_scene = truth["a.png"] @ np.linalg.inv(result["homographies"]["a.png"])
    true = scene().transform(panorama.size, Image.PERSPECTIVE, (to_scene / to_scene[2, 2]).ravel()[:8], Image.BICUBIC)
    pixels = np.asarray(panorama, float)
    return pixels[..., :3], np.asarray(true, float), pixels[..., 3] > 0


def sweep(directions, focal=260):
    """Views from the centre of a globe, for each yaw and pitch in degrees."""
    globe = np.asarray(scene(1600, 800).resize((4800, 2400), Image.BILINEAR))
    y, x = np.mgrid[:HEIGHT, :WIDTH] + 0.5
    rays = np.stack([x - WIDTH / 2, y - HEIGHT / 2, np.full_like(x, focal)], -1)
    Path("sweep").mkdir()
    for index, (yaw, pitch) in enumerate(np.radians(directions)):
        c, s = np.cos(pitch), np.sin(pitch)
        right, down, ahead = np.moveaxis(rays @ np.array([[1, 0, 0], [0, c, s], [0, -s, c]]), -1, 0)
        column = (np.arctan2(right, ahead) + yaw) / (2 * np.pi) % 1 * 4800
        row = (np.arctan2(down, np.hypot(right, ahead)) / np.pi + 0.5) * 2400
        pixels = globe[row.astype(int).clip(0, 2399), column.astype(int) % 4800]
        Image.fromarray(pixels).save(f"sweep/_{index:02}.png", compress_level=1)


def test_a_flat_scan_lines_up_and_stays_flat():
    truth = scan(a=placed(20, 40), b=placed(290, 30, 0.1), c=placed(560, 90, -0.08))
    result = stitch("a.png b.png c.png")
    assert result["projection"] == "plane" and worst_miss(result, truth) < 1
    assert all(np.allclose(matrix[2], [0, 0, 1], atol=1e-12) for matrix in result["homographies"].values())
    ours, true, covered = beside_scene(result, truth)
    assert np.abs(ours - true)[covered].mean() < 2
    assert covered.shape == (result["height"], result["width"]) and 0.7 < covered.mean() < 0.95
    assert not ours[~covered].any()


def test_a_wall_seen_from_several_places_lines_up():
    truth = scan(a=placed(20, 40), b=placed(220, 60, tilt=4e-4), c=placed(420, 30, tilt=-3e-4))
    result = stitch("a.png b.png c.png")
    assert result["projection"] == "plane" and worst_miss(result, truth) < 2


def test_two_things_that_look_alike_are_no_overlap():
    truth = scan(a=placed(20, 40), b=placed(290, 30), c=placed(560, 90))
    photo = Image.open("c.png")
    photo.paste(Image.open("a.png").crop((20, 80, 140, 200)), (250, 60))
    photo.save("c.png")
    assert stitch("a.png c.png")["overlaps"] == 1
    result = stitch("a.png b.png c.png")
    assert result["overlaps"] == 2 and worst_miss(result, truth) < 1


def test_a_wide_sweep_gets_a_level_cylinder_that_shows_the_scene():
    sweep([(100 + 45 * index, 10) for index in range(4)])
    result = stitch("sweep")
    assert result["projection"] == "cylinder"
    pixels = np.asarray(Image.open("out.png"), float)
    y, x = np.nonzero(pixels[..., 3])
    # The top corners of a photo reach furthest, and the middle of its top edge highest.
    pitch = np.radians(10)
    reach = np.arctan2(WIDTH / 2, 260 * np.cos(pitch) - HEIGHT / 2 * np.sin(pitch))
    span, top = np.radians(135) + 2 * reach, np.tan(pitch + np.arctan2(HEIGHT / 2, 260))
    assert result["width"] == pytest.approx(260 * span, rel=0.01)
    scale = (result["width"] + 0.5) / span
    column = (np.radians(100) - reach + (x + 0.5) / scale) / (2 * np.pi) * 1600
    row = (np.arctan((y + 0.5) / scale - top) / np.pi + 0.5) * 800
    true = np.asarray(scene(1600, 800))[row.astype(int), column.astype(int)]
    assert np.abs(pixels[y, x, :3] - true).mean() < 6
    assert "too wide an angle" in weft("run stitch sweep --projection plane", 2).stderr


def test_the_ends_of_a_full_circle_meet():
    sweep([(100 + 360 / 13 * index, 0) for index in range(13)])
    result = stitch("sweep")
    assert result["photos"] == 13 and result["width"] == pytest.approx(2 * np.pi * 260, rel=0.005)
    band = np.asarray(Image.open("out.png"), float)[30:-30]
    assert band[..., 3].all() and np.abs(band[:, 0] - band[:, -1]).mean() < 8


def test_a_sweep_up_to_the_zenith_gets_a_sphere():
    sweep([(0, 0), (45, 0), (0, 35), (0, 70)])
    assert stitch("sweep")["projection"] == "sphere"
    assert np.asarray(Image.open("out.png"))[2, :, 3].all()


def test_exposure_is_evened_out():
    truth = pair()
    Image.fromarray((np.asarray(Image.open("b.png")) * [0.5, 0.6, 0.8]).astype(np.uint8)).save("b.png")
    ours, true, covered = beside_scene(stitch("a.png b.png"), truth)
    for part in (np.s_[:, :100], np.s_[:, -100:]):
        gains = ours[part][covered[part]].mean(0) / true[part][covered[part]].mean(0)
        assert gains == pytest.approx(np.sqrt([0.5, 0.6, 0.8]), rel=0.02)


def test_a_seam_between_unevenly_lit_photos_has_no_step():
    truth = pair()
    light = np.linspace(0.8, 1.2, HEIGHT)[:, None, None]
    Image.fromarray((np.asarray(Image.open("b.png")) * light).clip(0, 255).astype(np.uint8)).save("b.png")
    ours, true, _ = beside_scene(stitch("a.png b.png"), truth)
    excess = (ours - true).mean(2)[40:260, 10:-10]
    assert np.abs(excess[:, 4:] - excess[:, :-4]).max() < 8


@pytest.mark.parametrize("left", [10, 70, 130])
def test_a_thing_that_moved_is_whole_or_gone(left):
    truth = pair()
    photo = Image.open("b.png")
    photo.paste((255, 0, 255), (left, 100, left + 60, 160))
    photo.save("b.png")
    ours, true, covered = beside_scene(stitch("a.png b.png"), truth)
    changed = (np.abs(ours - true).max(2) > 25) & covered
    solid = np.abs(ours - [255, 0, 255]).max(2) < 25
    assert changed.sum() < 50 or (solid.sum() > 57 ** 2 and changed.sum() < 63 ** 2)


def test_photos_come_in_any_size_and_orientation():
    truth = scan(a=placed(20, 40), b=placed(250, 60), c=placed(480, 50))
    Image.open("b.png").resize((3 * WIDTH, 3 * HEIGHT), Image.BICUBIC).save("b.png", compress_level=1)
    truth["b.png"] = truth["b.png"] @ np.diag([1 / 3, 1 / 3, 1])
    exif = Image.Exif()
    exif[0x0112] = 6
    Image.open("c.png").transpose(Image.ROTATE_90).save("c.jpg", exif=exif, quality=95)
    truth["c.jpg"] = truth.pop("c.png")
    result = stitch("c.jpg a.png b.png", "out.jpg")
    assert worst_miss(result, truth) < 1.5 and result["width"] == pytest.approx(860, abs=4)
    assert Image.open("out.jpg").format == "JPEG"


def test_neither_order_nor_place_changes_a_byte():
    scan(a=placed(20, 40), b=placed(250, 60), c=placed(480, 50))
    outputs = set()
    for place, order in zip(PLACES, ["abc", "cab", "bca"]):
        result = stitch(" ".join(f"{name}.png" for name in order) + " " + place)
        outputs.add((str(result), Path("out.png").read_bytes()))
    assert len(outputs) == 1 and result["photos"] == 3


def test_photos_that_fit_nowhere_are_named_and_left_out():
    truth = pair()
    scene(seed=2).crop((0, 0, WIDTH, HEIGHT)).save("0-stray.png")
    Image.new("RGB", (1, 1)).save("dot.png")
    errors = weft("run stitch 0-stray.png a.png b.png dot.png").stderr
    assert "0-stray.png is left out" in errors and "dot.png is left out" in errors
    assert worst_miss(stitch("0-stray.png a.png b.png"), truth) < 1


def test_photos_of_one_name_go_by_their_paths():
    pair()
    for name in "ab":
        Path(name).mkdir()
        Path(f"{name}.png").rename(f"{name}/photo.png")
        Path(f"{name}/.DS_Store").write_text("no image")
    assert set(stitch("a b")["homographies"]) == {"a/photo.png", "b/photo.png"}


def test_a_large_panorama_is_scaled_down_with_a_warning():
    pair()
    assert "scaled to" in weft("run stitch a.png b.png --megapixels 0.05 -o out.png").stderr
    assert 48_000 < np.prod(Image.open("out.png").size) <= 50_000


@pytest.mark.parametrize("arguments, cause", [
    ("a.png g.txt", "g.txt"),
    ("a.png g.txt --workers 2", "g.txt"),
    ("a.png huge.png", "60000"),
    ("a.png cut.png", "cut.png"),
    ("a.png gone.png", "gone.png"),
    ("a.png far.png", "no two of the 2 photos overlap"),
    ("a.png far.png --workers 2", "no two of the 2 photos overlap"),
    ("a.png a.png", "2 to 200 photos"),
    ("a.png far.png --projection cone", "--projection"),
    ("a.png far.png --megapixels 0", "--megapixels"),
])
def test_bad_input_is_refused_with_its_cause_and_nothing_is_written(arguments, cause):
    scan(a=placed(20, 40), far=placed(560, 60))
    whole = Path("a.png").read_bytes()
    Path("cut.png").write_bytes(whole[:len(whole) // 2])
    header = b"IHDR" + struct.pack(">II", 60000, 60000) + whole[24:29]
    Path("huge.png").write_bytes(whole[:12] + header + struct.pack(">I", zlib.crc32(header)) + whole[33:])
    Path("out.png").write_text("as before")
    before = files_here()
    assert cause in weft(f"run stitch {arguments} -o out.png", 2).stderr
    assert files_here() == before and Path("out.png").read_text() == "as before"


def test_the_checker_needs_photos():
    assert "takes photos" in weft("check stitch", 2).stderr
