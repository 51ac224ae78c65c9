@0xf1f284e7f32a72b7;
# The first frame on a new connection, from the worker that made it.

using Cxx = import "/capnp/c++.capnp";
$Cxx.namespace("weft::wire");

struct Hello {
  worker @0 :UInt32;
  token @1 :Data;     # Known only to the processes of one attempt at one job.
  addressee @2 :UInt32;
}
