library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
entity G is port (Clk, Rst: in std_logic; Up: in std_logic_vector(0 to 2); Hi: in std_logic_vector(7 downto 4); Off: in unsigned(1 to 3); One: in std_logic_vector(3 downto 3); N: in integer range 0 to 7; S: in integer range -4 to 3; B: in boolean; Bt: in bit; Y: out std_logic_vector(0 to 3); M: out integer range 0 to 7); end;
architecture a of G is begin process(Clk) begin if rising_edge(Clk) then
 Y(0) <= Up(0) and not Up(2); Y(1) <= Hi(7) and not Hi(4); Y(2) <= Off(1) and not Off(3) and One(3); if B and Bt='1' and S < 1 then Y(3) <= Rst; else Y(3) <= '0'; end if; M <= N; end if; end process; end;
