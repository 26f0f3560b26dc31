// Every file that includes this is compiled once for each instruction set.
#pragma once

#define JOIN_NAMES(name, set) name##_##set
#define NAME_FOR(name, set) JOIN_NAMES(name, set)
#define VARIANT(name) NAME_FOR(name, INSTRUCTION_SET)
