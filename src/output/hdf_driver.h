// Lets HDF5 work on a JournaledFile.
//
// HDF5 updates a file in place and in no safe order, and cannot close one after a write has failed.
// Through this driver it is never told of a failure, and changes nothing until the commit.
#pragma once

#include "support/journal.h"

#include <hdf5.h>

// Makes a file access list use `file`, which must outlive whatever is opened with it.
herr_t use_journaled_file(hid_t access, JournaledFile *file);
