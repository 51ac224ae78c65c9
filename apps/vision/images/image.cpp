#include "images/image.hpp"
