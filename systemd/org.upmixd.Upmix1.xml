<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
  "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<node name="/org/upmixd/Upmix1">
  <!--
    Controls upmixd on the session bus, under the name org.upmixd.Upmix1.

    A setting's value is a boolean (b), a number (d) or a string (s). Errors are named
    org.upmixd.Upmix1.Error.UnknownKey, .InvalidValue, .UnknownPreset and .InvalidConfig,
    and their messages are written for people.
  -->
  <interface name="org.upmixd.Upmix1">
    <!-- The value in force for one setting. -->
    <method name="Get">
      <arg name="key" type="s" direction="in"/>
      <arg name="value" type="v" direction="out"/>
    </method>

    <!--
      Changes all of the settings, or none if one is refused. They override the config file
      until Unset or the daemon's exit. A number may have any numeric type, and any value may be
      a string spelt as on the command line.
    -->
    <method name="Set">
      <arg name="settings" type="a{sv}" direction="in"/>
    </method>

    <!-- Forgets what Set and LoadPreset gave these keys, or every key if the list is empty. -->
    <method name="Unset">
      <arg name="keys" type="as" direction="in"/>
    </method>

    <!-- Every setting, with the value in force. -->
    <method name="List">
      <arg name="settings" type="a{sv}" direction="out"/>
    </method>

    <!--
      What a control for one setting needs: "help" (s) and "default"; for a number "unit" (s),
      "minimum" (d) and "maximum" (d); for a choice "choices" (as).
    -->
    <method name="Describe">
      <arg name="key" type="s" direction="in"/>
      <arg name="description" type="a{sv}" direction="out"/>
    </method>

    <!--
      Switches to a preset, and forgets what Set gave the settings that the preset holds, but for a
      negative output.gain_db.
    -->
    <method name="LoadPreset">
      <arg name="name" type="s" direction="in"/>
    </method>

    <!-- The built-in presets and the user's. -->
    <method name="ListPresets">
      <arg name="names" type="as" direction="out"/>
    </method>

    <!--
      Where the sound is being sent. For each speaker, or virtual speaker on headphones: its label,
      its azimuth (positive is left) and elevation in degrees, its level, and the RMS levels of the
      voice, the direct sound and the ambience in it, in dB of full scale. The daemon measures the
      last three only for two seconds after each call.
    -->
    <method name="GetSoundField">
      <arg name="speakers" type="a(sdddddd)" direction="out"/>
    </method>

    <!-- Sends the stream with this PipeWire id through the upmixer, or past it. The choice holds
         for the app's later streams too. An id that is no app's gives InvalidValue. -->
    <method name="RouteStream">
      <arg name="id" type="u" direction="in"/>
      <arg name="upmixed" type="b" direction="in"/>
    </method>

    <!-- Gives the app with this name or program a preset of its own, and saves that in the config
         file. The app need not be playing. An empty preset clears it. -->
    <method name="SetAppPreset">
      <arg name="app" type="s" direction="in"/>
      <arg name="preset" type="s" direction="in"/>
    </method>

    <!--
      Where the head points, so that the virtual speakers of headphones stand still. In degrees:
      yaw is positive to the left, pitch upwards, and roll lowers the right ear. A pose holds for
      one second, so repeat it.
    -->
    <method name="SetHeadPose">
      <arg name="yaw" type="d" direction="in"/>
      <arg name="pitch" type="d" direction="in"/>
      <arg name="roll" type="d" direction="in"/>
    </method>

    <!-- Reads the config file again. A broken file gives InvalidConfig and changes nothing. -->
    <method name="Reload"/>

    <!-- The settings whose values changed, whatever changed them. -->
    <signal name="Changed">
      <arg name="settings" type="a{sv}"/>
    </signal>

    <property name="Version" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- "no-server", "no-target" (no speakers yet), "idle" or "playing". -->
    <property name="State" type="s" access="read"/>
    <!-- The node name of the device that the output is linked to, or empty. -->
    <property name="Target" type="s" access="read"/>
    <!-- The name by which the config file's sections know the target: its own, with ":headphones"
         at the end while its headphone jack plays. -->
    <property name="Section" type="s" access="read"/>
    <!-- The target has two channels, and says that it is a pair of headphones. -->
    <property name="Headphones" type="b" access="read"/>
    <!-- The output layout in use, such as "5.1(side)". Never "auto". -->
    <property name="Layout" type="s" access="read"/>
    <!-- What the device gets: "pcm" or "ac3". -->
    <property name="Codec" type="s" access="read"/>
    <!-- The labels of the layout's speakers, such as "FL", in the order of OutputLevels. -->
    <property name="Channels" type="as" access="read"/>
    <!-- The labels of the input's channels, in the order of InputLevels. -->
    <property name="InputChannels" type="as" access="read"/>
    <!-- In hertz. -->
    <property name="Rate" type="u" access="read"/>
    <!-- What the upmixer adds, in frames at Rate and in milliseconds. -->
    <property name="LatencyFrames" type="u" access="read"/>
    <property name="LatencyMs" type="d" access="read"/>
    <!-- The config file that is read, or that would be if it existed. An absolute path. -->
    <property name="ConfigFile" type="s" access="read"/>
    <!-- Why the config file was refused, as "FILE:LINE: cause", or empty. -->
    <property name="ConfigError" type="s" access="read"/>
    <!-- Why the output is not as the settings ask, such as an unreadable HRTF file, or empty. -->
    <property name="OutputError" type="s" access="read"/>
    <!-- Why no sound gets through the upmixer, or empty. OutputError then says the same. -->
    <property name="Fault" type="s" access="read"/>
    <!-- The processor could not keep up, so a passive matrix plays for a while. -->
    <property name="Overloaded" type="b" access="read"/>
    <!--
      Each stream of an app, and then each rule of the config file that matches none. The keys:
        id (u)         PipeWire's, or 0 for a rule
        name, program, icon, role, title (s)
                       What the stream says of itself, or the rule's name and role; may be empty
        playing (b)    False while it is paused
        format (s)     "mono", "stereo", "5.1", "7.1", "7.1.4", "N channels", or empty
        treatment (s)  "upmixed"; "surround", which keeps its channels; "plain"; "call", which is
                       plain as it has no rule; "filtered", which comes mixed with other apps through
                       another program's filter; "direct", which plays past the upmixer; or "closed"
        preset (s)     Its own, or empty
        has_rule (b)
    -->
    <property name="Apps" type="aa{sv}" access="read"/>

    <!-- The rest change with the audio and send no signal: poll them. -->

    <!-- Frames in the last block. -->
    <property name="Quantum" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>
    <!-- False while real surround input passes through. -->
    <property name="Upmixing" type="b" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>
    <!-- Whether the audio thread has real-time priority. -->
    <property name="RealTime" type="b" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>
    <!-- The share of real time that the audio callback takes, over about a second: 0 to 1. -->
    <property name="Load" type="d" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>
    <!-- Callbacks since the start that computed for longer than their block lasts. -->
    <property name="Overruns" type="t" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>
    <!-- The limiter's recent gain reduction: 0 if none, else positive. -->
    <property name="LimiterReductionDb" type="d" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>
    <!-- How far voice.lead_db is lowering the background now: 0 if not at all, else positive. -->
    <property name="VoiceLeadDb" type="d" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>
    <!-- Peak levels in dB of full scale. They fall by 40 dB a second, and -120 is silence. -->
    <property name="InputLevels" type="ad" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>
    <property name="OutputLevels" type="ad" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>
  </interface>
</node>
