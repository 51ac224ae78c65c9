@0xb6c1f0a57d3e9428;
# The records of a snapshot's journals. docs/snapshot-format.md describes the folder and the rows.

using Cxx = import "/capnp/c++.capnp";
$Cxx.namespace("weft::stored");

struct SnapshotManifest {
  id @0 :UInt64;
  epoch @1 :UInt64;
  settings @2 :List(Setting);   # The program and the options that its result depends on.
  vertices @3 :UInt64;
  edges @4 :UInt64;
  fingerprint @5 :UInt64;
  updates @6 :UInt64;
  superstep @7 :UInt64;         # The next superstep, or sweep.
  color @8 :UInt32;             # The next colour of that sweep.
  updatesSinceTotal @9 :UInt64;
  totals @10 :List(Data);       # The last is current. Earlier ones are there only with a history.
  asynchronous @11 :Bool;
  hasHistory @12 :Bool;
  chains @13 :List(List(PartName));   # For each worker, a full part and then its changes.

  struct Setting {
    name @0 :Data;
    value @1 :Data;
  }

  struct PartName {
    epoch @0 :UInt64;
    snapshot @1 :UInt64;
    worker @2 :UInt32;
    bytes @3 :UInt64;
    checksum @4 :UInt64;
  }
}

struct SnapshotBlock {
  rows @0 :Data;      # Whole rows.
  history @1 :Data;   # The next piece of the part's history.
}
