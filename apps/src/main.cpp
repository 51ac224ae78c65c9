#include "weft/apps/toolkit.hpp"

int main(int argc, char** argv) { return weft::weft_command(argc, argv, weft::all_toolkits()); }
