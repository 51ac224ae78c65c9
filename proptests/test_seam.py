"""Code above the seam, and the simulator, use nothing that would make a run unrepeatable."""
import re
from configparser import ConfigParser
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
DETERMINISTIC = ["core", "engines", "sim", "apps/algorithms", "apps/library/src/job", "apps/library/src/check",
                 "apps/library/src/report", "apps/library/src/steps", "apps/extras/vision"]
# METIS has global state, so searches on several host threads take turns at it. Each keeps its spare stacks.
EXEMPT = {("a thread", "core/src/cuts/metis_call.cpp"), ("a thread", "core/src/runtime/coroutine.cpp")}

# Each ban, with a line that it must catch.
BANS = {
    "a wall clock": (r"\w+_clock\b|\b(clock_gettime|gettimeofday|__rdtsc)\b|(?<![\w.>])(std::)?time\((null|NULL|0|&)",
                     "auto t = std::chrono::steady_clock::now();"),
    "a thread": (r"std::(j?thread|async|this_thread|\w*mutex|condition_variable|execution)\b|\bpthread_|pragma omp"
                 r"|\bthread_local\b|<(thread|future|mutex|execution)>", "std::jthread helper(work);"),
    "an unordered container": (r"\bunordered_|\b(flat|node)_hash_", "for (auto& x : std::unordered_set<int>{})"),
    "ordering by address": (r"std::(multi)?(map|set)<(const )?[\w:]+\s*\*|owner_less", "std::map<Node*, int> seen;"),
    "library randomness": (r"random_device|_distribution\b|(std|ranges)::(shuffle|sample)\b|\bs?rand\(|mt19937",
                           "std::uniform_int_distribution<int> die;"),
    "the host's files or sockets": (r"<(fstream|filesystem|iostream|cstdio|unistd\.h|fcntl\.h|sys/socket\.h)>|asio"
                                    r"|\bgetenv\b", "#include <fstream>"),
    "leaving the process": (r"(?<![\w.>])(std::)?((_?exit|quick_exit)\(|abort\(\))", "std::exit(1);"),
}

# Each wrap, and the Debian package that is used in its place.
WRAPS = {"cli11": "libcli11-dev", "doctest": "doctest-dev", "fast_float": "libfast-float-dev", "fmt": "libfmt-dev",
         "nlohmann_json": "nlohmann-json3-dev", "pugixml": "libpugixml-dev", "rapidcheck": "librapidcheck-dev",
         "tomlplusplus": "libtomlplusplus-dev", "xxhash": "libxxhash-dev"}


def code_lines():
    for folder in DETERMINISTIC:
        paths = [path for path in (ROOT / folder).rglob("*.?pp") if "tests" not in path.relative_to(ROOT).parts]
        assert paths, f"{folder} holds no source"
        for path in paths:
            for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
                yield f"{path.relative_to(ROOT)}:{number}", line.split("//")[0]


@pytest.mark.parametrize("ban", BANS)
def test_nothing_above_the_seam_uses(ban):
    pattern, offence = BANS[ban]
    assert re.search(pattern, offence)
    found = [place for place, line in code_lines() if re.search(pattern, line)]
    assert [place for place in found if (ban, place.split(":")[0]) not in EXEMPT] == []


def test_no_include_climbs_out_of_its_folder():
    """The build hides the folders that a library may not use; a relative path would get round it."""
    assert [place for place, line in code_lines() if re.match(r'#include ["<]\.\./', line)] == []


def private_uses(line, own):
    """`own` are the library's own folders, in which an include is looked for too."""
    public = [*ROOT.glob("*/include"), *ROOT.glob("apps/*/include"), *own]
    header = re.match(r'#include ["<]((weft/)?.*)[">]', line)
    if header and (header[2] or '"' in line):
        return "/detail/" in header[1] or not any((folder / header[1]).exists() for folder in public)
    return bool(re.search(r"\bdetail::|namespace [\w:]*detail\b", line))


def test_the_built_in_programs_use_public_headers_alone():
    own = [ROOT / folder for folder in ("apps/algorithms/src", "apps/extras/vision", "apps/extras/vision/include")]
    offences = ['#include "weft/core/messenger.hpp"', "#include <weft/core/detail/ids.hpp>",
                '#include "job/job_input.hpp"', "detail::Maker::slot(x);"]
    assert all(private_uses(line, own) for line in offences)
    folders = ("apps/algorithms", "apps/extras/vision")
    lines = [(place, line) for place, line in code_lines() if place.startswith(folders)]
    assert len(lines) > 5000
    assert [place for place, line in lines if private_uses(line, own)] == []


@pytest.mark.parametrize("names", ["bounded.cpp", "optimistic.cpp", "locking.cpp scope_locking.hpp lock_table.hpp"])
def test_a_built_in_protocol_is_short_and_has_no_power_that_a_users_lacks(names):
    folder = ROOT / "engines/src/protocols"
    lines = [line for name in names.split() for line in (folder / name).read_text().splitlines()]
    assert len(lines) <= 300
    entry = re.compile(r'#include ".*/builtin_protocols.hpp"|AnyProtocol detail::\w+\(\) \{ return of<\w+>\(\); \}')
    assert [line for line in lines if private_uses(line, [folder]) and not entry.fullmatch(line)] == []


def test_no_recipe_downloads_anything():
    """A link may die, and take the build with it."""
    recipes = [ROOT / "dev", ROOT / "meson.build", *ROOT.glob("[!bs]*/**/meson.build"), *ROOT.glob("sim/meson.build"),
               *ROOT.glob("bench/meson.build"), *ROOT.glob("subprojects/packagefiles/*/*"), *ROOT.glob("tools/*.*")]
    download = re.compile(r"https?://|\b(wget|curl|pip3? install|npm install|git clone)\s|fallback\s*:|\bsubproject\(")
    assert download.search("wget example.org/boost.tgz")
    assert [path for path in recipes if download.search(path.read_text())] == []


@pytest.mark.parametrize("name", WRAPS)
def test_a_wrap_is_pinned_and_debian_does_without_it(name):
    assert {path.stem for path in ROOT.glob("subprojects/*.wrap")} == WRAPS.keys()
    wrap = ConfigParser()
    wrap.read(ROOT / f"subprojects/{name}.wrap")
    source = wrap["wrap-file"]
    assert source["source_url"].startswith("https://") and re.fullmatch("[0-9a-f]{64}", source["source_hash"])
    assert "patch_url" not in source
    recipe = (ROOT / "subprojects/packagefiles" / source["patch_directory"] / "meson.build").read_text()
    assert f"override_dependency('{wrap['provide']['dependency_names']}'" in recipe
    assert re.search(rf"(?m)^(build|harness) {WRAPS[name]}\b", (ROOT / "packages.txt").read_text())


def test_no_two_types_share_a_name():
    """The linker would keep one type's inline functions for both, and only some builds would crash."""
    places = {}
    for path in sorted(path for folder in ["core", "net", "sim", "engines", "apps"]
                       for path in (ROOT / folder).rglob("*.?pp")
                       if not {"examples", "release-0.1"} & set(path.parts)):
        spaces = []
        for line in path.read_text(encoding="utf-8").splitlines():
            if opened := re.match(r"namespace ?([\w:]*) \{$", line):
                spaces.append(opened[1])
            elif line.startswith("}  // namespace"):
                spaces.pop()
            elif (name := re.match(r"(?:struct|class|enum class) (\w+)(?: final)?(?: : .*)? \{", line)) and all(spaces):
                places.setdefault("::".join([*spaces, name[1]]), set()).add(str(path.relative_to(ROOT)))
    assert "weft::Shard" in places
    assert {name: paths for name, paths in places.items() if len(paths) > 1} == {}
