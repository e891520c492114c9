file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp *.h)
add_library(evenhand_ui STATIC ${sources})
set_target_properties(evenhand_ui PROPERTIES AUTOMOC ON)
target_link_libraries(evenhand_ui PUBLIC evenhand_core Qt6::Widgets QCustomPlotQt6::QCustomPlotQt6)
target_compile_definitions(evenhand_ui PUBLIC QCUSTOMPLOT_USE_LIBRARY)
# The time goes in Qt and the core. Optimizing this glue further would only slow the build.
target_compile_options(evenhand_ui PRIVATE $<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU,Clang>>:-O1>)
target_precompile_headers(evenhand_ui PRIVATE <QtWidgets> <qcustomplot.h> <span> <fmt/format.h>)

# What clang-tidy needs to exist before it can read the sources.
add_custom_target(moc_files DEPENDS evenhand_ui_autogen)
