"""One design, as each tool keeps it. It uses rtl/board.v and rtl/mixer.vhd, and not spare.v."""

from tests.tb.project.folder.support import board, entity

SOURCES = {
    "rtl/board.v": board(body="parameter WIDTH = 1; mixer m (r);"),
    "rtl/mixer.vhd": entity("mixer"),
    "rtl/a_top.v": board("a_top"),
    "spare/mixer.v": "module mixer (output q); assign q = 1; endmodule",
    "inc/colours.vh": "",
}

XPR = """<?xml version="1.0" encoding="UTF-8"?>
<Project Version="7" Minor="54" Path="C:/Users/Zoë/demo/demo.xpr">
  <FileSets Version="1" Minor="31">
    <FileSet Name="sources_1" Type="DesignSrcs" RelSrcDir="$PSRCDIR/sources_1">
      <File Path="$PSRCDIR/sources_1/imports/board.v">
        <FileInfo><Attr Name="ImportPath" Val="$PPRDIR/rtl/board.v"/></FileInfo>
      </File>
      <File Path="$PPRDIR/spare/mixer.v">
        <FileInfo><Attr Name="UserDisabled" Val="1"/></FileInfo>
      </File>
      <File Path="$PPRDIR/rtl/mixer.vhd">
        <FileInfo><Attr Name="Library" Val="video"/><Attr Name="UsedIn" Val="synthesis"/></FileInfo>
      </File>
      <Config>
        <Option Name="TopModule" Val="board"/>
        <Option Name="VerilogDir" Val="$PPRDIR/inc"/>
        <Define Name="DEPTH" Val="4"/>
        <Generic Name="WIDTH" Val="8"/>
      </Config>
    </FileSet>
    <FileSet Name="sim_1" Type="SimulationSrcs">
      <File Path="$PPRDIR/rtl/a_top.v"/>
      <Config><Option Name="TopModule" Val="a_top"/></Config>
    </FileSet>
  </FileSets>
</Project>
"""
QSF = r"""# set_global_assignment -name TOP_LEVEL_ENTITY a_top
set_global_assignment -name FAMILY "Cyclone IV E"
set_global_assignment -name TOP_LEVEL_ENTITY board
set_global_assignment -name VERILOG_FILE "RTL\\Board.V"
set_global_assignment -name QIP_FILE rtl/mixer.qip
set_global_assignment -name SEARCH_PATH inc
set_global_assignment -name VERILOG_MACRO "DEPTH=4"
set_parameter -name WIDTH 8
set_parameter -name WIDTH 3 -to m
"""
QIP = """set_global_assignment -library "video" -name VHDL_FILE \\
    [file join $::quartus(qip_path) "mixer.vhd"]
"""
GPRJ = """<?xml version="1" encoding="UTF-8"?>
<!DOCTYPE gowin-fpga-project>
<Project><FileList>
    <File path="D:/R&D/demo/rtl/board.v" type="file.verilog" enable="1"/>
    <File path="spare/mixer.v" type="file.verilog" enable="0"/>
    <File path="rtl/mixer.vhd" type="file.vhdl" enable="1" library="video"/>
    <File path="rtl/a_top.v" type="file.verilog" enable="1"/>
</FileList></Project>
"""
LDF = """<BaliProject title="demo" default_implementation="b">
  <Implementation title="a"><Options top="a_top"/><Source name="rtl/a_top.v"/></Implementation>
  <Implementation title="b">
    <Options def_top="a_top" top="board">
      <Option name="include path" value="inc"/>
      <Option name="VERILOG_DIRECTIVES" value="DEPTH=4"/>
      <Option name="HDL_PARAM" value="WIDTH=8"/>
    </Options>
    <Source name="rtl/board.v"><Options/></Source>
    <Source name="spare/mixer.v" excluded="TRUE"><Options/></Source>
    <Source name="rtl/mixer.vhd"><Options lib="video"/></Source>
  </Implementation>
</BaliProject>
"""
XISE = """<project xmlns:xil_pn="http://www.xilinx.com/XMLSchema"><files>
  <file xil_pn:name="rtl/board.v"><association xil_pn:name="Implementation"/></file>
  <file xil_pn:name="spare/mixer.v"><association xil_pn:name="BehavioralSimulation"/></file>
  <file xil_pn:name="rtl/mixer.vhd"><library xil_pn:name="video"/></file>
</files><properties>
  <property xil_pn:name="Implementation Top" xil_pn:value="Module|board"/>
  <property xil_pn:name="Verilog Include Directories" xil_pn:value="inc"/>
  <property xil_pn:name="Verilog Macros" xil_pn:value="DEPTH=4"/>
  <property xil_pn:name="Generics, Parameters" xil_pn:value="WIDTH=8"/>
</properties></project>
"""
MAKEFILE = """\
NAME := board
SOURCES = $(addprefix rtl/,$(NAME).v) \\
    $(wildcard rtl/*.vhd)  # rtl/a_top.v
ifeq ($(BOARD),other)
DEPTH = 9
else
DEPTH ?= 4
endif
STAMP = $(shell touch ran)
include rules.mk
sim:
\tiverilog -DSIM spare/mixer.v
"""
RULES = """\
$(NAME).json: $(SOURCES)
\ttouch ran
\tyosys -DDEPTH=$(DEPTH) -p 'read -Iinc; chparam -set WIDTH 8; synth_ice40 -top $(NAME)' $^
"""
INFO = """project:
  title: "Démo"
  clock_hz: 25_175_000  # Hz
  top_module: "board"
  source_files:
    - "../rtl/board.v"
    - "../rtl/mixer.vhd"
"""

PROJECTS = {
    "demo.xpr": {"demo.xpr": XPR},
    "demo.qpf": {
        "demo.qpf": 'PROJECT_REVISION = "de10"\nPROJECT_REVISION = "de0"\n',
        "de10.qsf": QSF,
        "de0.qsf": "set_global_assignment -name TOP_LEVEL_ENTITY a_top",
        "rtl/mixer.qip": QIP,
    },
    "demo.qsf": {"demo.qsf": QSF, "rtl/mixer.qip": QIP},
    "demo.gprj": {
        "demo.gprj": GPRJ,
        "impl/demo_process_config.json": '{"IncludePath": ["inc"],\n"TopModule": "board"}',
    },
    "demo.ldf": {"demo.ldf": LDF},
    "demo.xise": {"demo.xise": XISE},
    "Makefile": {"Makefile": MAKEFILE, "rules.mk": RULES},
    "info.yaml": {"info.yaml": INFO, "src/config.json": ""},
    "apio.ini": {
        "apio.ini": "[env:a]\ntop-module = board\ndefines =\n  DEPTH=4\n[env:b]\ntop-module = b"
    },
}

CONSTRAINTS = {
    "a.xdc": """#create_clock -period 8.00 [get_ports clk]
set_property -dict { PACKAGE_PIN W5 IOSTANDARD LVCMOS33 } [get_ports { clk }]; # a "pin
create_clock -add -name sys_clk_pin -period 20.00 -waveform {0 10} \\
    [get_ports { clk }];""",
    "quartus.sdc": '\n\ncreate_clock -name other -period "50.0 MHz" [get_ports {clk}]',
    "bare.sdc": "set period 20ns\n\ncreate_clock -period $period clk",
    "gowin.sdc": "//create_clock -period 5 [get_ports {clk}]\n// it's {\n"
    "create_clock -name c -period [expr {1000 / 50}] [get_ports {clk*}] -add",
    "a.lpf": '# FREQUENCY PORT "clk" 25 MHZ;\nLOCATE COMP "clk" SITE "G2";\n'
    'FREQUENCY PORT "clk"\n50.000000 MHz ;',
    "net.lpf": '\n\nFREQUENCY NET "clk_c" 50;',
    "a.pcf": "# set_frequency clk 12\nset_io -nowarn clk 35\nset_frequency clk 50 # MHz",
    "group.ucf": '#NET "clk" PERIOD = 10 ns;\nNet "clk" LOC=V10 | TNM_NET = sys;\n'
    "TIMESPEC TS_sys = PERIOD sys 50000 kHz HIGH 50%;",
    "net.ucf": '\n\nNET "CLK" PERIOD = 20.0ns HIGH 40%;',
}
"""Each gives `clk` 50 MHz in its third line."""
