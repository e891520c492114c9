cmake_minimum_required(VERSION 3.25)
project(Evenhand VERSION 0.5.0 DESCRIPTION "Choose how to randomize a clinical trial" LANGUAGES CXX)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# Qt needs position-independent code, in which the compiler may not inline a function that is visible from outside.
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")

option(BUILD_TESTING "Build the tests and benchmarks" ON)
option(EVENHAND_ALL_FORMATS "Require the libraries for SVG and for SAS, SPSS, Stata and .xls files" ON)
option(EVENHAND_UNITY_BUILD "Compile each folder as one unit, which is much quicker" ON)
set(EVENHAND_SANITIZE "" CACHE STRING "Sanitizers for GCC or Clang, such as address,undefined")

if(WIN32)
    enable_language(RC)
endif()

find_package(Threads REQUIRED)
find_package(Qt6 6.4 REQUIRED COMPONENTS Core Widgets PrintSupport)
find_package(QCustomPlotQt6 REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(Boost 1.74 REQUIRED CONFIG)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(fmt 9 REQUIRED)
find_package(hwy 1.0 REQUIRED)
find_package(CLI11 2 REQUIRED)
find_package(ZLIB REQUIRED)
find_package(BZip2 REQUIRED)
find_package(LibLZMA REQUIRED)
find_path(LEMON_INCLUDE_DIR lemon/matching.h REQUIRED)
find_path(RANDOM123_INCLUDE_DIR Random123/philox.h REQUIRED)
find_path(LIBCSV_INCLUDE_DIR csv.h REQUIRED)
find_library(LIBCSV_LIBRARY csv REQUIRED)
find_path(LIBZIP_INCLUDE_DIR zip.h REQUIRED)
find_library(LIBZIP_LIBRARY zip REQUIRED)

# Without one of these, the program refuses its formats and says what to do instead.
if(EVENHAND_ALL_FORMATS OR BUILD_TESTING)
    set(format_library REQUIRED)
endif()
find_package(Qt6Svg 6.4 QUIET ${format_library})
find_path(READSTAT_INCLUDE_DIR readstat.h ${format_library})
find_library(READSTAT_LIBRARY readstat ${format_library})
find_path(OLECF_INCLUDE_DIR libolecf.h ${format_library})
find_library(OLECF_LIBRARY olecf ${format_library})

if(MSVC)
    add_compile_options(/W4 /utf-8)
else()
    # A fused multiply-add rounds differently, which would make results depend on the processor.
    # Nothing reads errno after a square root, and setting it would keep such loops from using vectors.
    add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wfloat-conversion -Wno-missing-field-initializers
                        -ffp-contract=off -fno-math-errno)
endif()
if(MINGW)
    # GCC does not align the stack for AVX on Windows (its bug 54412), so no vector move may rely on alignment.
    add_compile_options(-Wa,-muse-unaligned-vector-move -Wa,-mbig-obj)
    add_link_options(-static -Wl,--stack,8388608) # As much stack as Linux gives.
endif()
if(EVENHAND_SANITIZE)
    # These also turn on the assertions of the standard library and of Eigen.
    add_compile_options(-fsanitize=${EVENHAND_SANITIZE} -fno-sanitize-recover=all -O1 -g1 -D_GLIBCXX_ASSERTIONS -UNDEBUG)
    # These check every use of a pointer, which takes a quarter of the build. ASan reports a bad access without them.
    add_compile_options(-fno-sanitize=null,alignment,object-size,pointer-overflow)
    add_compile_options(-Wno-deprecated-declarations) # Clang reports one inside GCC 12's standard library.
    add_compile_definitions(EVENHAND_IS_SANITIZED)
    add_link_options(-fsanitize=${EVENHAND_SANITIZE})
endif()
set(light_optimization $<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU,Clang>>:-O1>)
if(EVENHAND_SANITIZE)
    set(light_optimization -O0) # Optimizing instrumented code would take longer than it saves in the tests.
endif()

# Compiles the target's files as one unit, so that Qt and Eigen are parsed once and not once per file. Names in unnamed
# namespaces must therefore be unique within the target.
function(compile_as_one_unit target)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ${EVENHAND_UNITY_BUILD} UNITY_BUILD_BATCH_SIZE 0)
endfunction()

# add_layer(FOLDER [USES layer...]) makes a library of one folder: core/tasks/search becomes core_tasks_search.
# Its include path holds a link to that folder alone. So it sees its own headers and those of the layers that it uses,
# and any other include fails to compile.
function(add_layer folder)
    cmake_parse_arguments(PARSE_ARGV 1 layer "" "" USES)
    string(REPLACE "/" "_" target "${folder}")
    file(GLOB sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/${folder}/*.cpp" "${PROJECT_SOURCE_DIR}/${folder}/*.h")
    add_library(${target} STATIC ${sources})
    compile_as_one_unit(${target})

    foreach(used IN LISTS layer_USES)
        if(NOT TARGET ${used} OR used STREQUAL target)
            message(FATAL_ERROR "${folder} uses ${used}, which is not a layer below it.")
        endif()
    endforeach()
    target_link_libraries(${target} PUBLIC ${layer_USES})

    if(WIN32) # Links need special rights there.
        target_include_directories(${target} PUBLIC "${PROJECT_SOURCE_DIR}")
    else()
        set(include_root "${PROJECT_BINARY_DIR}/layers/${target}")
        get_filename_component(parent "${include_root}/${folder}" DIRECTORY)
        file(MAKE_DIRECTORY "${parent}")
        file(CREATE_LINK "${PROJECT_SOURCE_DIR}/${folder}" "${include_root}/${folder}" SYMBOLIC)
        target_include_directories(${target} PUBLIC "${include_root}")
    endif()
endfunction()

add_subdirectory(core)
add_subdirectory(ui)
add_subdirectory(app)
add_subdirectory(installer)
if(BUILD_TESTING)
    find_package(Qt6Test 6.4 REQUIRED)
    enable_testing()
    add_subdirectory(tests)
endif()
