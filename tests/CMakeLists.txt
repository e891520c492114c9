include_directories("${PROJECT_SOURCE_DIR}")

# Two programs hold all the tests. ctest runs each test class as its own entry: `core_tests CLASS [FUNCTION]`.
function(add_test_program name library)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${ARGN})
    add_executable(${name} support/main.cpp support/support.cpp ${sources})
    set_target_properties(${name} PROPERTIES AUTOMOC ON AUTOGEN_ORIGIN_DEPENDS OFF)
    compile_as_one_unit(${name})
    target_link_libraries(${name} PRIVATE ${library} Qt6::Test)
    target_compile_definitions(${name} PRIVATE TESTS_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}")
    # A test that sets up a study has no use for the consequences of its edits.
    target_compile_options(${name} PRIVATE "$<$<CXX_COMPILER_ID:GNU,Clang>:-O0;-Wno-unused-result;-Wno-unused-value>")
    foreach(source IN LISTS sources)
        file(STRINGS "${source}" registrations REGEX "^EVENHAND_TEST\\(")
        foreach(registration IN LISTS registrations)
            string(REGEX REPLACE "^EVENHAND_TEST\\((.*)\\)$" "\\1" class "${registration}")
            add_test(NAME ${class} COMMAND ${name} ${class})
            # Qt Test would otherwise stop a function after five minutes, which a busy machine can need.
            set_tests_properties(${class} PROPERTIES
                ENVIRONMENT "QT_QPA_PLATFORM=offscreen;QTEST_FUNCTION_TIMEOUT=1500000" TIMEOUT 1800)
        endforeach()
    endforeach()
endfunction()

# The thread sanitizer needs only the tests that start threads, and they build in much less time.
if(EVENHAND_SANITIZE STREQUAL "thread")
    add_test_program(thread_tests "core_tasks_comparison;core_tasks_published;core_tasks_real_trial;ui_widgets"
        core/simulation/simulation_test.cpp core/simulation/real_trial_test.cpp
        core/simulation/comparison_run_test.cpp core/lanes/lanes_test.cpp
        core/allocation/sequences.cpp ui/background_jobs_test.cpp)
    return()
endif()

add_test_program(core_tests evenhand_core core/*.cpp reference/*.cpp fuzz/readers.cpp fuzz/findings_test.cpp)
target_include_directories(core_tests SYSTEM PRIVATE "${LIBZIP_INCLUDE_DIR}" "${READSTAT_INCLUDE_DIR}")
target_link_libraries(core_tests PRIVATE "${LIBZIP_LIBRARY}" "${READSTAT_LIBRARY}")

add_test_program(ui_tests evenhand_ui ui/*.cpp app/*.cpp)
target_compile_definitions(ui_tests PRIVATE EVENHAND_PROGRAM="$<TARGET_FILE:evenhand>")
add_dependencies(ui_tests evenhand)
# The longest classes start first. Otherwise one of them would end the run alone, with the other core idle.
set_tests_properties(SafetyTest PublishedStudiesTest WindowTest ChartsTest NewTrialTest LearnPageTest PROPERTIES COST 100)

add_custom_target(test_programs DEPENDS core_tests ui_tests)

add_executable(window_bench bench/window_bench.cpp)
target_link_libraries(window_bench PRIVATE evenhand_ui Qt6::Test)
target_compile_options(window_bench PRIVATE ${light_optimization})

foreach(bench IN ITEMS audit_bench cluster_bench speed_bench table_bench verdict_bench)
    add_executable(${bench} bench/${bench}.cpp)
    target_link_libraries(${bench} PRIVATE evenhand_core)
endforeach()

if(EVENHAND_SANITIZE MATCHES "fuzzer")
    add_executable(fuzzer fuzz/fuzzer.cpp fuzz/readers.cpp)
    target_link_libraries(fuzzer PRIVATE evenhand_core)
    target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)
endif()
