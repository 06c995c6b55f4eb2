#pragma once

// Keeps the memory of the process close to what it uses. Reading a large schema takes many times
// what the result needs, and glibc would keep that for ever. With another C library, these do
// nothing.
namespace foureyes::server {

// Call it before any thread starts.
void ConfigureAllocator();

// Gives freed memory back to the system. It can take milliseconds.
void ReturnFreedMemory();

}  // namespace foureyes::server
