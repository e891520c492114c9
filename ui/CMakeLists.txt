set(CMAKE_AUTOMOC ON)
set(CMAKE_AUTOGEN_ORIGIN_DEPENDS OFF)
# The time goes in Qt and the core. Optimizing this code further would only slow the build.
add_compile_options(${light_optimization})

# The layers, from the bottom up. A layer can use only those listed before it, so there can be no cycle.
add_layer(ui/widgets USES core_study)
add_layer(ui/charts/drawing USES ui_widgets)
add_layer(ui/words USES ui_widgets evenhand_core)
add_layer(ui/charts/comparison USES ui_charts_drawing ui_words)
add_layer(ui/charts/real_trial USES ui_charts_drawing evenhand_core)
add_layer(ui/charts/cohort USES ui_charts_real_trial)
add_layer(ui/charts/decisions USES ui_charts_comparison)
add_layer(ui/views USES ui_charts_cohort ui_charts_decisions)
add_layer(ui/editor USES ui_words)
add_layer(ui/report USES ui_editor ui_charts_decisions ui_charts_real_trial)
add_layer(ui/lessons USES ui_report ui_views)
add_layer(ui/pages USES ui_lessons)
add_layer(ui/window USES ui_pages)
add_library(evenhand_ui ALIAS ui_window)

target_link_libraries(ui_widgets PUBLIC Qt6::Widgets)
target_link_libraries(ui_charts_drawing PUBLIC QCustomPlotQt6::QCustomPlotQt6)
if(NOT WIN32) # It is a static library there.
    target_compile_definitions(ui_charts_drawing PUBLIC QCUSTOMPLOT_USE_LIBRARY)
endif()
if(Qt6Svg_FOUND)
    target_link_libraries(ui_charts_drawing PUBLIC Qt6::Svg)
    target_compile_definitions(ui_charts_drawing PRIVATE EVENHAND_HAS_SVG)
endif()

file(GLOB manual CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/docs/*")
qt_add_resources(ui_window manual PREFIX / BASE "${PROJECT_SOURCE_DIR}" FILES ${manual})

find_path(INTER_FOLDER Inter-Regular.otf PATHS /usr/share/fonts/opentype/inter NO_CMAKE_FIND_ROOT_PATH REQUIRED)
qt_add_resources(ui_widgets fonts PREFIX /fonts BASE "${INTER_FOLDER}" OPTIONS --no-zstd
    FILES "${INTER_FOLDER}/Inter-Regular.otf" "${INTER_FOLDER}/Inter-Bold.otf" "${INTER_FOLDER}/Inter-Italic.otf")
