#pragma once
#include <cstdlib>
#include <cstdio>
#include <ctime>
inline double knob(const char* n, double d) { const char* s = getenv(n); return s ? atof(s) : d; }
inline double cpu_ms() { return double(clock()) / 1000; }
