@0xf3a7d959cff627f4;
# What workers send each other. A frame is one unpacked segment, without a segment table.

using Cxx = import "/capnp/c++.capnp";
$Cxx.namespace("weft::wire");

struct Frame {
  tag @0 :UInt64;
  last @1 :Bool;          # This frame ends its message.
  slices @2 :List(Slice);
}

struct Slice {
  index @0 :UInt32;       # The part of the message that this belongs to.
  continues @1 :Bool;     # The next slice holds more of the same part.
  data @2 :Data;
}
