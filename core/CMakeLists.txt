# Eigen would otherwise size its blocks, and so order its sums, by the processor's cache.
add_compile_definitions(EIGEN_NO_CPUID)

# The layers, from the bottom up. A layer can use only those listed before it, so there can be no cycle.
add_layer(core/base)
add_layer(core/tables USES core_base)
add_layer(core/study USES core_tables)
add_layer(core/population USES core_study)
add_layer(core/regression USES core_population)
add_layer(core/outcome USES core_regression)
add_layer(core/cohort USES core_outcome)
add_layer(core/allocation USES core_population)
add_layer(core/lanes USES core_allocation)
add_layer(core/inference USES core_lanes core_outcome)
add_layer(core/measures USES core_inference)
add_layer(core/study_file USES core_measures)
add_layer(core/editing USES core_study_file)
add_layer(core/simulation USES core_cohort core_study_file)
add_layer(core/advice USES core_editing core_simulation)
add_layer(core/tasks/result_files USES core_simulation)
add_layer(core/tasks/exploration USES core_editing core_simulation)
add_layer(core/tasks/published USES core_tasks_result_files)
add_layer(core/tasks/real_trial USES core_advice core_tasks_result_files)
add_layer(core/tasks/lists USES core_tasks_result_files)
add_layer(core/tasks/search USES core_advice core_tasks_result_files)
add_layer(core/tasks/comparison USES core_tasks_search)
add_layer(core/tasks/teaching USES core_tasks_search)

add_library(evenhand_core INTERFACE)
target_link_libraries(evenhand_core INTERFACE core_tasks_comparison core_tasks_exploration core_tasks_lists
    core_tasks_published core_tasks_real_trial core_tasks_teaching)

# These layers have no inner loops. Optimizing them further would only slow the build.
foreach(layer IN ITEMS editing advice tasks_comparison tasks_published tasks_search tasks_teaching)
    target_compile_options(core_${layer} PRIVATE ${light_optimization})
endforeach()

target_compile_definitions(core_base PUBLIC EVENHAND_VERSION="${PROJECT_VERSION}")
target_include_directories(core_base SYSTEM PRIVATE "${RANDOM123_INCLUDE_DIR}")
target_link_libraries(core_base
    PUBLIC Qt6::Core fmt::fmt Threads::Threads
    PRIVATE Boost::headers hwy::hwy ZLIB::ZLIB BZip2::BZip2 LibLZMA::LibLZMA)
target_include_directories(core_tables SYSTEM PRIVATE "${LIBCSV_INCLUDE_DIR}" "${LIBZIP_INCLUDE_DIR}")
target_link_libraries(core_tables PRIVATE "${LIBCSV_LIBRARY}" "${LIBZIP_LIBRARY}" ZLIB::ZLIB)
foreach(library IN ITEMS READSTAT OLECF)
    if(${library}_INCLUDE_DIR AND ${library}_LIBRARY)
        target_include_directories(core_tables SYSTEM PRIVATE "${${library}_INCLUDE_DIR}")
        target_link_libraries(core_tables PRIVATE "${${library}_LIBRARY}")
        target_compile_definitions(core_tables PRIVATE EVENHAND_HAS_${library})
    endif()
endforeach()
if(WIN32)
    target_compile_definitions(core_base PRIVATE LZMA_API_STATIC)
    # The macros of windows.h must not reach the other files.
    set_source_files_properties(base/platform.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endif()
target_link_libraries(core_regression PRIVATE Boost::headers)
foreach(layer IN ITEMS core_regression core_outcome core_allocation core_measures)
    target_link_libraries(${layer} PRIVATE Eigen3::Eigen)
endforeach()
target_link_libraries(core_simulation PUBLIC Boost::headers)
target_link_libraries(core_lanes PRIVATE hwy::hwy)
target_link_libraries(core_study_file PRIVATE nlohmann_json::nlohmann_json)
# Highway includes these files again for each instruction set.
set_source_files_properties(base/logarithms.cpp lanes/kernels.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

file(GLOB_RECURSE resources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/resources/*")
qt_add_resources(core_base built_in PREFIX / BASE "${PROJECT_SOURCE_DIR}/resources" FILES ${resources})
qt_add_resources(core_base references PREFIX / BASE "${PROJECT_SOURCE_DIR}" FILES "${PROJECT_SOURCE_DIR}/docs/references.md")
