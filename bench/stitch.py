"""Times OpenCV's stitcher and Weft in turn on the same photos, from the files to a JPEG."""
import statistics
import sys
import tempfile
from pathlib import Path

from timing import execute, parser_for, spread

# It times itself, so that starting Python and importing OpenCV do not count against it.
OPENCV = """
import sys, time, cv2
output, *photos = sys.argv[1:]
start = time.monotonic()
stitcher = cv2.Stitcher_create(cv2.Stitcher_PANORAMA)
status, panorama = stitcher.stitch([cv2.imread(photo) for photo in photos])
if status != cv2.Stitcher_OK:
    sys.exit(f"OpenCV's stitcher gave status {status}")
cv2.imwrite(output, panorama, [cv2.IMWRITE_JPEG_QUALITY, 92])
print(cv2.__version__, time.monotonic() - start)
"""


def main() -> None:
    parser = parser_for("stitch", __doc__)
    parser.add_argument("photos", nargs="+", help="the photos of one panorama")
    arguments = parser.parse_args()
    theirs, ours = [], []
    with tempfile.TemporaryDirectory() as folder:
        output = str(Path(folder) / "panorama.jpg")
        for _ in range(arguments.turns):
            version, seconds = execute([sys.executable, "-c", OPENCV, output, *arguments.photos])[0].split()[-2:]
            theirs.append(float(seconds))
            ours.append(execute([str(arguments.weft), "run", "stitch", *arguments.photos, "-o", output])[1])
    print(f"OpenCV {version}: {spread(theirs)} s")
    print(f"Weft: {spread(ours)} s")
    print(f"Weft's time over OpenCV's: {statistics.median(ours) / statistics.median(theirs):.2f}")


if __name__ == "__main__":
    main()
