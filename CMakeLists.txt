# Builds the core, which knows nothing of PostgreSQL, with its tests and benchmarks.
# The extension itself is built by the Makefile.
cmake_minimum_required(VERSION 3.18)
project(graphmatch VERSION 0.1.0 LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(SANITIZE "" CACHE STRING "What to pass to -fsanitize, such as address,undefined or thread")

add_compile_options(-Wall -Wextra -fno-strict-aliasing)
if(SANITIZE)
  add_compile_options(-O1 -g1 -fsanitize=${SANITIZE} -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${SANITIZE})
else()
  add_compile_options(-O3 -g1)
endif()

find_package(Threads REQUIRED)
find_package(GTest REQUIRED)

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS src/*.cpp)
list(FILTER core_sources EXCLUDE REGEX "/src/(pg|client)/")
add_library(core STATIC ${core_sources})
target_include_directories(core PUBLIC src)
target_link_libraries(core PUBLIC roaring pugixml z Threads::Threads)

file(GLOB support_sources CONFIGURE_DEPENDS test/core/support/*.cpp)
add_library(support STATIC ${support_sources})
target_include_directories(support PUBLIC test/core)
target_link_libraries(support PUBLIC core)

# One program for each file, so that work on one part rebuilds little.
enable_testing()
include(GoogleTest)
file(GLOB test_sources CONFIGURE_DEPENDS test/core/*_test.cpp)
add_custom_target(threaded_tests)
foreach(source ${test_sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} support GTest::gtest_main)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST)
  file(STRINGS ${source} threaded REGEX "^TEST.*Threads")
  if(threaded)
    add_dependencies(threaded_tests ${name})
  endif()
endforeach()

file(GLOB bench_sources CONFIGURE_DEPENDS bench/*.cpp)
foreach(source ${bench_sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} EXCLUDE_FROM_ALL ${source})
  target_link_libraries(${name} support)
endforeach()
