file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(evenhand_core STATIC ${sources})
target_include_directories(evenhand_core PUBLIC "${PROJECT_SOURCE_DIR}")
target_include_directories(evenhand_core SYSTEM PRIVATE "${RANDOM123_INCLUDE_DIR}" "${LIBCSV_INCLUDE_DIR}")
target_link_libraries(evenhand_core
    PUBLIC Qt6::Core fmt::fmt Threads::Threads
    PRIVATE Eigen3::Eigen Boost::headers nlohmann_json::nlohmann_json "${LIBCSV_LIBRARY}")
# Eigen would otherwise size its blocks, and so order its sums, by the processor's cache.
target_compile_definitions(evenhand_core PRIVATE EIGEN_NO_CPUID PUBLIC EVENHAND_VERSION="${PROJECT_VERSION}")
target_precompile_headers(evenhand_core PRIVATE
    <algorithm> <cmath> <functional> <map> <memory> <optional> <span> <string> <variant> <vector> <fmt/format.h>)

# Reading and checking a study takes no time, but optimizing that code fully would double the build.
file(GLOB cold_sources study/*.cpp engine/plan.cpp engine/patient_source.cpp engine/real_trial.cpp)
set_source_files_properties(${cold_sources} PROPERTIES COMPILE_OPTIONS "${light_optimization}")

file(GLOB_RECURSE resources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/resources/*")
qt_add_resources(evenhand_core built_in PREFIX / BASE "${PROJECT_SOURCE_DIR}/resources" FILES ${resources})
